"""Notebooks run in a fresh process with no kernel and no pictures, at a fraction of the cost."""

import ast
import io
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stdout

IMPORTED_ONCE = ["sympy", "scipy.optimize", "scipy.integrate", "matplotlib.figure", "ipywidgets"]


def in_fresh_process(function, *arguments):
    can_fork = "forkserver" in multiprocessing.get_all_start_methods()
    context = multiprocessing.get_context("forkserver" if can_fork else "spawn")
    context.set_forkserver_preload(IMPORTED_ONCE)
    with ProcessPoolExecutor(1, context, initializer=_display_nothing) as pool:
        return pool.submit(function, *arguments).result()


def _display_nothing():
    import IPython.display

    IPython.display.display = lambda *shown, **options: None


def run_cell(source, names):
    """What the cell prints, and the value of its last line."""
    body = ast.parse(source).body
    last = body.pop().value if body and isinstance(body[-1], ast.Expr) else ast.Constant(None)
    with redirect_stdout(io.StringIO()) as printed:
        exec(compile(ast.Module(body, []), "<cell>", "exec"), names)
        value = eval(
            compile(ast.fix_missing_locations(ast.Expression(last)), "<cell>", "eval"), names
        )
    return printed.getvalue(), value
