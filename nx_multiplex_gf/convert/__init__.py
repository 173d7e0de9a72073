"""Libraries, tables and features to and from plain records. It knows no `MultiplexGraph`."""
