"""Links the board's source into a few small files, without changing what it does.

On the board every module, name and constant takes heap. So the whole program is read (`reading`),
its constants are worked out (`folding`), and what nothing uses is dropped (`pruning`). Lasting
modules that load together are joined (`bundling`). Code that is needed only for a while goes into
files that leave the heap again (`paging`, `moving`, `jobs`, `texts`). The names are shortened
(`naming`).
"""

from .bundling import bundle
from .folding import fold_constants
from .linked import PACKAGE as PACKAGE
from .linked import Linked as Linked
from .linked import is_packed as is_packed
from .naming import choose_names
from .pruning import prune
from .reading import read_program
from .texts import set_texts_aside
from .writing import write_files


def link(sources: dict[str, str], libraries: list[str]) -> Linked:
    """`sources` is the whole program by module name, main.py being `main`.

    `libraries` is the text of others' modules that it imports. Their names are left as they are.
    """
    program = read_program(sources)
    constants = fold_constants(program, sources)
    prune(program, libraries)
    bundles = bundle(program, libraries)
    set_texts_aside(bundles)
    return write_files(bundles, choose_names(bundles, libraries), constants)
