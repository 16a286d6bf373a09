"""Instances from files, and instances and schedules to files.

`reading` and `writing` are the entrances. They import the rest on first use, which keeps
`import pgomea` quick. A file is read along one of these roads:

    bytes -> text -> JSON                                  source, stored
    bytes -> text -> rows of cells -> under a size line    source, delimited, layout, sized
    bytes -> text -> rows of cells -> a table              source, delimited, layout, table
    bytes -> sheets -> rows of cells -> either of those    source, workbook
"""
