"""Each host's `sitecustomize`. The file ~/work/freeze-at-MODULE stops the next process that
imports that module, so a test can freeze an actor at a known step of its start."""

import os
import signal
import sys


class Freezer:
    def find_spec(self, name, path, target=None):
        request = os.path.expanduser(f"~/work/freeze-at-{name}")
        if name.startswith("pipeline.") and os.path.exists(request):
            os.rename(request, os.path.expanduser("~/work/frozen"))
            os.kill(os.getpid(), signal.SIGSTOP)


sys.meta_path.insert(0, Freezer())
