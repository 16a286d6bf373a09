"""Instances from files, and instances and schedules to files.

`reading` and `writing` are the entrances. They import the rest on first use, which keeps
`import pgomea` quick. Reading takes these steps:

    bytes -> text or sheets                        source; workbook with xlsx, xls and ods
          -> a whole instance, or rows of cells    parts, layout; stored, sized with blocks
    rows  -> a table of columns                    header, frames, table
          -> what kind of table it is              joining, with keys and changeovers
          -> times by job and machine              wide or long, with values
          -> one shop from all its tables          shop
"""
