def cell(frame, row, column):
    """A DataFrame's cell by the start of its row label and of its header."""
    (name,) = [each for each in frame.columns if each.startswith(column)]
    (value,) = frame.loc[frame.iloc[:, 0].astype(str).str.startswith(row), name]
    return value


def column(frame, start):
    (name,) = [each for each in frame.columns if each.startswith(start)]
    return frame[name].to_numpy()
