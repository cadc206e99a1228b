"""Fails if any files of cgemig import one another in a circle: python tools/circles.py

Imports inside functions and under TYPE_CHECKING count too, since a reader must follow them.
"""

import sys

import grimp
import networkx as nx

if __name__ == "__main__":
    imports = grimp.build_graph("cgemig", cache_dir=None)
    graph = nx.DiGraph(
        {file: imports.find_modules_directly_imported_by(file) for file in imports.modules}
    )
    circles = [sorted(files) for files in nx.strongly_connected_components(graph) if len(files) > 1]
    sys.exit(
        "\n".join(f"These import one another: {', '.join(files)}" for files in circles) or None
    )
