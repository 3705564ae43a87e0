"""One record for each kind of node. `record.py` says what a record holds, and `catalogue.py` lists them."""
