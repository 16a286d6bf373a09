"""Instances from files, and instances and schedules to files.

`reading` and `writing` are the entrances. They import the rest on first use, which keeps
`import pgomea` quick. Reading takes these steps:

    a path -> text, or the sheets of a workbook         loading; workbooks/
           -> a part for each text, sheet or DataFrame  parts
    a part -> a whole instance, or rows of cells        layout, with delimited, stored and sized/
    parts  -> one joined shop, or an instance each      entries, with tables/
"""
