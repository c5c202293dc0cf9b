"""From xlsx, xls and ods workbooks to rows."""
