"""The tempo of whole files: `methods` find it, `compare` scores them, `plots` show them."""
