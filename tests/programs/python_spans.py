"""Lists what `ast` finds under a folder, in the form of the example's `--spans`.

Each UTF-8 file that parses gets its path, a line for each node, and an empty line.
"""

import ast
import itertools
import pathlib
import sys
import warnings


def spans(text):
    """Yields the kind and the bytes of each statement, expression and pattern that is not inside an f-string."""
    starts = [0, *itertools.accumulate(map(len, text.encode().splitlines(keepends=True)))]
    pending = [ast.parse(text)]
    while pending:
        node = pending.pop()
        if isinstance(node, (ast.stmt, ast.expr, ast.pattern)):
            start = starts[node.lineno - 1] + node.col_offset
            end = starts[node.end_lineno - 1] + node.end_col_offset
            yield f"{type(node).__name__} {start}..{end}"
        if not isinstance(node, ast.JoinedStr):
            pending.extend(ast.iter_child_nodes(node))


if __name__ == "__main__":
    if sys.version_info[:2] != (3, 11):
        sys.exit("this needs Python 3.11")
    warnings.simplefilter("ignore")
    for path in sorted(pathlib.Path(sys.argv[1]).rglob("*.py")):
        try:
            lines = list(spans(path.read_bytes().decode("utf-8-sig")))
        except (SyntaxError, ValueError):
            continue
        print(path, *lines, "", sep="\n")
