"""The steps by which `house.reading` turns three sheets into a `House`."""
