name: Graduation report
description: From records to a graduated table, in the order that a certifying actuary checks.
create_dir: false
