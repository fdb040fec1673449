import json
from datetime import timedelta
from typing import Any

from rating_site import commands
from rating_site.jobs.sweeping import GRACE, give_space_back, is_busy, sweep


class Command(commands.Command):
    help = "Removes old drafts, jobs and sign-ins now, and gives their space back to the disk."

    def handle(self, *args: Any, **options: Any) -> None:
        removed = sweep(GRACE if is_busy() else timedelta(0))
        give_space_back()
        self.stdout.write(json.dumps(removed))
