"""The helper process, started under pvbatch: it runs one Catalyst script, or streams to ParaView."""

import os
import subprocess
import sys

sys.path.insert(0, os.path.dirname(__file__))


def main() -> None:
    from brezza_channel import Channel
    from brezza_display import virtual_display_if_needed

    channel = Channel()
    # ParaView routes Python's output through its log, in pieces. Brezza wants whole lines, at once.
    sys.stdout = sys.stderr = open(1, "w", buffering=1, encoding="utf-8", errors="replace", closefd=False)
    subject = os.environ["BREZZA_HELPER_SUBJECT"]
    if os.environ["BREZZA_HELPER_TASK"] == "live":
        from brezza_live import stream
        stream(channel, subject)
        return

    # However this process ends, the pipe closes, and the shell then ends whatever the script has started.
    watchdog = subprocess.Popen(["/bin/sh", "-c", "read line; kill -TERM 0"], stdin=subprocess.PIPE)
    with virtual_display_if_needed():
        from brezza_script import serve
        last_words = serve(channel, subject)
        sys.stdout.flush()
    watchdog.kill()
    watchdog.wait()
    channel.reply(*last_words)


main()
# ParaView's own shutdown is slow, and would look for the display that has just gone.
os._exit(0)
