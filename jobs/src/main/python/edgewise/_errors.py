"""What a command that fails raises."""


class EdgewiseError(RuntimeError):
    """The job failed. The message is the jar's own."""


class InputError(EdgewiseError, ValueError):
    """The data, a keyword or a setting was refused."""


def of_exit(status: int, stderr: str) -> EdgewiseError:
    own = [line for line in stderr.splitlines() if line.startswith("edgewise: ")]
    message = own[-1].removeprefix("edgewise: ") if own else stderr.strip()[-2000:]
    kind = InputError if status == 2 else EdgewiseError
    return kind(message or f"The job was stopped, with the status {status}")
