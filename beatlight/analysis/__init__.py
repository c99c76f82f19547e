"""The tempo of whole files: `methods` find it, `comparison` scores them, `plots` show them."""
