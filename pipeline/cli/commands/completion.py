"""``optrial completion``: print the script that makes a shell complete commands."""

from argparse import ArgumentParser, Namespace

_HOW = """\
Add the line for your shell to its start-up file:
  bash         eval "$(optrial completion bash)"
  zsh          eval "$(optrial completion zsh)"
  fish         optrial completion fish | source
  powershell   optrial completion powershell | Out-String | Invoke-Expression"""


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = _HOW
    parser.add_argument("shell", choices=["bash", "zsh", "fish", "powershell"])


def run(options: Namespace) -> int:
    from argcomplete import shellcode

    print(shellcode(["optrial"], shell=options.shell))
    return 0
