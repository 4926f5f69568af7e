"""A script that forks a *worker*, and leaves nothing behind when that, it or the sweep ends.

The worker answers calls on the socket that is the script's input. It imports the package only for
a function, since the system counts a parent's memory towards the peak of a program.
"""

import os
import signal
import sys
import time
from contextlib import suppress
from ctypes import CDLL
from glob import escape, glob
from multiprocessing.connection import Connection
from shutil import rmtree

RESULT, PROGRESS, DEATH = range(3)  # what a message has
SECONDS_PER_POLL = 0.05
SECONDS_IDLE = 40  # then it ends, since nobody tells a cluster's worker that a sweep has
PR_SET_CHILD_SUBREAPER = 36
WAKING = signal.SIGCHLD, signal.SIGALRM
SIGNALS = *WAKING, signal.SIGTERM, signal.SIGHUP, signal.SIGINT


def supervise(sweep: int, folder_prefix: str) -> None:
    channel = Connection(os.dup(0))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    signal.pthread_sigmask(signal.SIG_BLOCK, SIGNALS)
    if not (worker := fork_session()):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, SIGNALS)
        with suppress(EOFError, ConnectionError):
            channel.send((PROGRESS, ()))  # it is ready
            while channel.poll(SECONDS_IDLE):
                function, arguments = channel.recv()
                channel.send((RESULT, (function or run_program)(channel, *arguments)))
        return
    signal.signal(signal.SIGCHLD, lambda *_: None)  # some systems drop a signal that is ignored
    signal.setitimer(signal.ITIMER_REAL, SECONDS_PER_POLL, SECONDS_PER_POLL)  # for `getppid`
    while signal.sigwait(SIGNALS) in WAKING and os.getppid() == sweep:
        if (ended := os.waitpid(worker, os.WNOHANG))[0]:
            with suppress(ConnectionError):
                channel.send((DEATH, os.waitstatus_to_exitcode(ended[1])))
            break
    end_descendants(worker)
    for folder in glob(f"{escape(folder_prefix)}*"):
        rmtree(folder, ignore_errors=True)


def run_program(_: Connection, arguments: list[str], folder: str) -> tuple[int, float, int]:
    """Its exit code or minus its signal, its seconds, and its peak in bytes."""
    began = time.perf_counter()
    if not (child := fork_session()):
        try:
            for number in signal.SIGPIPE, signal.SIGXFSZ:  # which Python ignores
                signal.signal(number, signal.SIG_DFL)
            for descriptor, name in (1, "stdout"), (2, "stderr"):
                os.dup2(os.open(f"{folder}/{name}", os.O_WRONLY | os.O_CREAT), descriptor)
            os.execv(arguments[0], arguments)
        except OSError as error:
            os.write(2, f"{arguments[0]}: {error.strerror}".encode(errors="replace"))
        finally:
            os._exit(127)
    _pid, status, usage = os.wait4(child, 0)
    elapsed, unit = time.perf_counter() - began, 1 if sys.platform == "darwin" else 1024
    end_descendants(child)
    return os.waitstatus_to_exitcode(status), elapsed, usage.ru_maxrss * unit


def fork_session() -> int:
    """On Linux, the child's orphans become our children, whatever their process group."""
    if sys.platform == "linux":
        CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    if not (child := os.fork()):
        os.setsid()
    return child


def end_descendants(group: int) -> None:
    with suppress(ChildProcessError):
        while True:
            if not os.waitpid(-1, os.WNOHANG)[0]:
                import psutil  # only now, since each import adds to the least peak

                for process in psutil.Process().children(recursive=True):
                    with suppress(psutil.Error):
                        process.kill()
                os.waitpid(-1, 0)
    with suppress(OSError):  # the orphans of other systems
        os.killpg(group, signal.SIGKILL)


if __name__ == "__main__":
    sys.path[:] = sys.argv[3:]
    supervise(int(sys.argv[1]), sys.argv[2])
