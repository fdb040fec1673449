"""How large a table may be."""

from rating_site.messages import gettext_noop as _

from ..source import UnreadableError

MAX_ROWS = 5_000_000
MAX_COLUMNS = 2000
MAX_TABLES = 5000


def too_many_rows() -> UnreadableError:
    return UnreadableError(_("The table has more than {limit} rows."), limit=float(MAX_ROWS))


def too_many_columns() -> UnreadableError:
    return UnreadableError(_("The table has more than {limit} columns."), limit=MAX_COLUMNS)


def too_many_rows_turned() -> UnreadableError:
    return UnreadableError(_("The table has more than {limit} rows."), limit=float(MAX_COLUMNS))


def too_many_tables() -> UnreadableError:
    return UnreadableError(_("The file has more than {limit} tables."), limit=float(MAX_TABLES))
