"""`MultiplexGraph`: the user's labels around the arrays, and communities in those labels."""
