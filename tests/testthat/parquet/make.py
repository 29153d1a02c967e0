"""Writes the files of this folder, which R cannot: run it here with pyarrow and deltalake."""
import base64, datetime, decimal, shutil, tempfile
import deltalake, pyarrow as pa, pyarrow.parquet as pq, pyarrow.parquet.encryption as pe

rows = range(12)


def column(value, kind):
    return pa.array([None if k == 4 else value(k) for k in rows], kind)


lives = pa.table({
    "tags": pa.array([["a"] * k for k in rows]),
    "entry": pa.array([datetime.date(2015, 1, 1 + k) for k in rows]),
    "address": pa.array([{"zip": k, "town": "x"} for k in rows]),
    "exit": pa.array([datetime.datetime(2018, 1, 1 + k) for k in rows], pa.timestamp("us")),
    "notes": pa.array([[("a", k)] for k in rows], pa.map_(pa.string(), pa.int8())),
    "status": pa.array([[b"death", b"lapse"][k % 2] for k in rows]),
    "signed": column(lambda k: 123456789012345600 + k, pa.int64()),
    "unsigned": column(lambda k: 18446744073709551600 + k, pa.uint64()),
    "narrow": column(lambda k: 2147483648 + k, pa.uint32()),
    "d18": column(lambda k: decimal.Decimal(123456789012345600 + k), pa.decimal128(18, 0)),
    "d38": column(lambda k: decimal.Decimal(-10**37 - k), pa.decimal128(38, 0)),
    "scaled": column(lambda k: decimal.Decimal(123456789012300 + k), pa.decimal128(38, 10)),
    "mixed": pa.array([10**14 + k if k < 6 else 10**17 + k for k in rows]),
    "sex": pa.array(["FM"[k % 2] for k in rows]).dictionary_encode(),
    "smoker": column(lambda k: k % 3 == 0, pa.bool_()),
})
small = dict(write_statistics=False)
pq.write_table(lives, "dictionary.parquet", row_group_size=6, **small)
delta = dict.fromkeys(["entry", "exit", "signed", "unsigned", "d18"], "DELTA_BINARY_PACKED")
delta.update(status="DELTA_LENGTH_BYTE_ARRAY", d38="DELTA_BYTE_ARRAY", mixed="BYTE_STREAM_SPLIT")
pq.write_table(
    lives, "delta.parquet", use_dictionary=False, column_encoding=delta, data_page_version="2.0",
    compression="none", store_decimal_as_integer=True, **small
)
few = lives.select(["entry", "exit", "status"])
small.update(store_schema=False)
pq.write_table(few, "checksums.parquet", compression="zstd", write_page_checksum=True, **small)
for codec in ["lz4", "brotli"]:
    pq.write_table(few, codec + ".parquet", compression=codec, **small)


class Keys(pe.KmsClient):
    def wrap_key(self, key, name):
        return base64.b64encode(key)


for name, plain in [("encrypted", False), ("encrypted-column", True)]:
    terms = pe.EncryptionConfiguration("a", column_keys={"b": ["status"]}, plaintext_footer=plain)
    keys = pe.CryptoFactory(lambda _: Keys())
    keys = keys.file_encryption_properties(pe.KmsConnectionConfig(), terms)
    pq.write_table(few, name + ".parquet", encryption_properties=keys, **small)

# The checkpoint of version 1, which replaced all of version 0 by one file for each region.
table = tempfile.mkdtemp()
for regions in [["gone"], ["North East", None]]:
    data = pa.table({"region": regions, "n": range(len(regions))})
    deltalake.write_deltalake(table, data, partition_by=["region"], mode="overwrite")
deltalake.DeltaTable(table).create_checkpoint()
shutil.copy(table + "/_delta_log/00000000000000000001.checkpoint.parquet", "checkpoint.parquet")


# Two lives in force, whose exits are infinity as DuckDB writes it, and one that dies on 31 January.
def endless(per_day, bits, kind):
    return pa.array([2 ** (bits - 1) - 1] * 2 + [18292 * per_day], f"int{bits}").cast(kind)


pq.write_table(pa.table({
    "entry": [datetime.date(2020, 1, 1)] * 3, "status": ["active", "active", "death"],
    "day": endless(1, 32, pa.date32()), "milli": endless(86400 * 10**3, 64, pa.timestamp("ms")),
    "micro": endless(86400 * 10**6, 64, pa.timestamp("us")),
    "nano": endless(86400 * 10**9, 64, pa.timestamp("ns")),
    "zoned": endless(86400 * 10**6, 64, pa.timestamp("us", "UTC")),
}), "infinity.parquet", store_schema=False, write_statistics=False)
