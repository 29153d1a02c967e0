# Writes inst/report/styles.docx, from which pandoc takes the page and the styles of a Word report.
# Run it from the repository's root; it needs the zip program.

style <- function(id, name, paragraph = "", run = "", base = "Normal") {
  sprintf(paste0(
    '<w:style w:type="paragraph" w:styleId="%s"><w:name w:val="%s"/>%s<w:qFormat/>',
    "<w:pPr>%s</w:pPr><w:rPr>%s</w:rPr></w:style>"
  ), id, name, if (id == base) "" else sprintf('<w:basedOn w:val="%s"/>', base), paragraph, run)
}
spacing <- function(before, after) sprintf('<w:spacing w:before="%d" w:after="%d"/>', before, after)
size <- function(points) sprintf('<w:sz w:val="%d"/>', as.integer(2 * points))
blue <- function(points) paste0('<w:b/><w:color w:val="1B4F8A"/>', size(points))
heading <- function(level, points) {
  layout <- paste0("<w:keepNext/>", spacing(320, 100), '<w:outlineLvl w:val="', level - 1, '"/>')
  style(paste0("Heading", level), paste("heading", level), layout, blue(points))
}
rule <- function(side, colour) sprintf('<w:%s w:val="single" w:sz="4" w:color="%s"/>', side, colour)
margin <- function(side) sprintf('<w:%s w:w="60" w:type="dxa"/>', side)
part <- function(root, ...) {
  space <- "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
  c(sprintf('<w:%s xmlns:w="%s">', root, space), ..., sprintf("</w:%s>", root))
}

styles <- part(
  "styles",
  '<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii="Arial" w:hAnsi="Arial" w:cs="Arial"/>',
  size(10), '<w:lang w:val="en-GB"/></w:rPr></w:rPrDefault></w:docDefaults>',
  style("Normal", "Normal"), style("BodyText", "Body Text", spacing(120, 120)),
  style("FirstParagraph", "First Paragraph", base = "BodyText"),
  # Pandoc sets the cells of tables in this style.
  style("Compact", "Compact", spacing(30, 30), size(8.5)),
  style("Title", "Title", spacing(0, 120), blue(20)), style("Author", "Author"),
  style("Date", "Date"), heading(1, 14), heading(2, 11),
  '<w:style w:type="table" w:default="1" w:styleId="Table"><w:name w:val="Table"/><w:tblPr>',
  "<w:tblBorders>", rule("top", "1B4F8A"), rule("bottom", "1B4F8A"), rule("insideH", "D5DCE4"),
  "</w:tblBorders><w:tblCellMar>", margin("left"), margin("right"), "</w:tblCellMar></w:tblPr>",
  '<w:tblStylePr w:type="firstRow"><w:rPr><w:b/></w:rPr><w:tcPr>',
  '<w:shd w:val="clear" w:color="auto" w:fill="E8EEF4"/></w:tcPr></w:tblStylePr></w:style>'
)
page <- part(
  "document", '<w:body><w:sectPr><w:pgSz w:w="11906" w:h="16838"/>',
  '<w:pgMar w:top="1134" w:right="1134" w:bottom="1134" w:left="1134" w:header="567"',
  'w:footer="567" w:gutter="0"/></w:sectPr></w:body>'
)

target <- file.path(normalizePath("inst/report"), "styles.docx")
folder <- tempfile()
dir.create(file.path(folder, "word"), recursive = TRUE)
setwd(folder)
writeLines(styles, "word/styles.xml")
writeLines(page, "word/document.xml")
unlink(target)
utils::zip(target, c("word/styles.xml", "word/document.xml"), "-9Xq")
