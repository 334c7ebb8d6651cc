"""What a column can serve. A function reads the columns of the purposes that it names."""

CONTRACT, CREDIT, RESERVE = EVERYTHING = ("contract", "credit", "reserve")
