"""From rows of cells to a shop. `header` and `frames` find a table, which is read in three steps:

propose  A heading proposes a role, unless the user gave one: `Column.proposed`. The cells show
         what kind of table it is: `keys`, `naming`, `orientation`, `changeovers`, `periods`.
decide   Each column and row is taken or left out once, in its table's `ledger`: the labels by
         `joining`, `orders` and `machines`, the times by `wide` or `long`, and what stands beside
         them by `facts` and `machine_facts`.
build    `stages` and `shop` put the values together, and `account` reports the ledger.
"""
