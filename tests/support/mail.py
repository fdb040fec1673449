"""A real SMTP server on loopback, which keeps what it is sent."""

from email import message_from_bytes, policy

from aiosmtpd.controller import Controller

from .processes import free_port


class Mailbox:
    """It refuses addresses that begin with “gone”."""

    def __init__(self):
        self.letters, self.port = [], free_port()
        self.server = Controller(self, "127.0.0.1", self.port, ready_timeout=60)

    def __enter__(self):
        self.server.start()
        return self

    def __exit__(self, *error):
        self.server.stop()

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        if envelope.rcpt_tos[0].startswith("gone"):
            return "550 No such mailbox"
        self.letters.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"

    def to(self, address):
        return [letter.get_content() for letter in self.letters if letter["To"] == address]
