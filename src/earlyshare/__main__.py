"""Where the command starts. Ctrl-C is taken over before anything slow is imported."""

from .cli.interrupts import Interrupts


def start() -> None:
    interrupts = Interrupts()
    from .cli.main import run_process

    with interrupts.unwinding():
        run_process()


if __name__ == "__main__":
    start()
