"""From rows of cells to a shop, in these steps:

rows   -> a table of columns          header, frames, table
       -> what kind of table it is    joining, with keys and changeovers
       -> times by job and machine    wide (a row per job) or long (per operation), values, moments
tables -> one shop                    shop; doubts and account say what may have been misread
"""
