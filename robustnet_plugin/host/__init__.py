"""Between a host graph and the algorithms: labels and attributes here, and arrays there."""
