"""The door from Excel: the add-in, what its buttons do in an open workbook, and the worksheet functions."""
