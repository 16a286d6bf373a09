"""From xlsx, xls and ods workbooks to rows of cells. `workbook` is the entrance."""
