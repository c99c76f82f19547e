"""Smart lamps: one file a maker, on `base`. Only `settings` is imported until one is used."""
