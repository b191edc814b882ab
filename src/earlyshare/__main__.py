"""Where the command starts. Ctrl-C is taken over before anything slow is imported."""

import gc

from .cli.interrupts import Interrupts


def start() -> None:
    interrupts = Interrupts()
    # Modules live as long as the process, so the garbage collector need never scan them.
    gc.disable()
    from .cli.main import run_process

    gc.freeze()
    gc.enable()
    with interrupts.unwinding():
        run_process()


if __name__ == "__main__":
    start()
