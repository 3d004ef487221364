"""What components are: their declaration, their kinds, and the data that passes between them."""
