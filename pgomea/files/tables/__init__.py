"""From rows of cells to a shop. `header` and `frames` find a table, which is read in three steps:

propose  A heading proposes a role, unless the user gave one: `Column.proposed`. The cells show
         what kind of table it is: `keys`, `naming`, `orientation`, `changeovers`.
decide   Each column and row is taken or left out once, in its table's `ledger`: the labels by
         `joining`, the times by `wide` or `long`, and what stands beside them by `facts`.
build    `shop` puts the values together, and `account` reports the ledger.
"""
