"""A plan as a page, figures, tables and a spreadsheet, each made from the plan alone."""
