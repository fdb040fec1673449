import os
import signal
import sys
from argparse import ArgumentParser
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.utils.translation import gettext, gettext_noop

from rating_site import commands
from rating_site.accounts.first_user import USERNAME, initial_password
from rating_site.addresses import hosts_to_open, own_names
from rating_site.jobs.embedded import start_worker, stop_worker
from rating_site.messages import UserError
from rating_site.schema import migrate, schema_lock
from rating_site.server import listen
from rating_site.warming import warm_up


class Command(commands.Command):
    help = "Migrates, then serves the site with a worker."
    uses_database = False  # It migrates any database itself.

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--demo", action="store_true", help="load the demo, and open it to all")
        parser.add_argument("--host", default="127.0.0.1", help="0.0.0.0 shares the site")
        parser.add_argument("--port", type=int, default=8000, help="default: %(default)s")
        parser.add_argument("--no-worker", action="store_true", help="workers run separately")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["no_worker"] and not settings.REDIS_URL:
            raise UserError(gettext_noop("Separate workers need REDIS_URL."))
        signal.signal(signal.SIGINT, signal.default_int_handler)
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        server, port = listen(options["host"], options["port"])
        if not settings.PRODUCTION:
            settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, *own_names(options["host"])]
        password = self.prepare(demo=options["demo"])
        if not options["no_worker"]:
            start_worker()
        with suppress(KeyboardInterrupt):
            warm_up()
            self.greet(options["host"], port, password)
            server.run()
        with suppress(KeyboardInterrupt):
            stop_worker()
        sys.stderr.flush()
        os._exit(0)  # An ordinary exit would wait for the threads of running jobs.

    def prepare(self, *, demo: bool) -> str:
        """Gives the first administrator's password, for as long as it is unchanged."""
        with schema_lock():
            migrate(any_database=True)
            password = initial_password()
        if demo:
            call_command("load_demo")
            if not os.environ.get("PUBLIC_RATINGS") and not settings.PRODUCTION:
                settings.PUBLIC_RATINGS = True
        connection.close()
        return password

    def greet(self, host: str, port: int, password: str) -> None:
        addresses = [f"http://{each}:{port}/" for each in hosts_to_open(host)]
        lines = [gettext("Serving on {address}").format(address=each) for each in addresses]
        if password and settings.PRODUCTION:  # There, the output ends up in a log.
            text = gettext("Sign in as {username}. The password is in the file {path}")
            path = settings.DATA_DIR / "initial-password"
            lines.append(text.format(username=USERNAME, path=path))
        elif password:
            text = gettext("Sign in as {username} with the password {password}")
            lines.append(text.format(username=USERNAME, password=password))
        self.stdout.write("\n".join(lines))
        self.stdout.flush()
