"""An example of a plug-in for beatlight: the effect `flash` and the output `opc`."""
