"""What the migration fills in for enterprises that an earlier release stored."""

from importlib import import_module

import pandas as pd
from django.apps import apps
from django.db import connection

from enterprises.models import Enterprise, Filing, RegisterEntry
from tests.support.api import Api
from tests.support.invented import store_table
from tests.support.statement_files import CODE, OTHER_CODE, as_zip, declar

FIELDS = ("territory", "type", "type_is_guessed", "hidden", "former_names", "revenue")


def stored(name, year, **header):
    row = {"edrpou": OTHER_CODE, "name": name, "year": year, "kved": "84.22", "region": "18"}
    store_table(pd.DataFrame([row | header | {"1165": 5, "1400": 5, "2000": 70}]))


def migrate_again():
    RegisterEntry.objects.all().delete()
    blank = {name: Enterprise._meta.get_field(name).default for name in FIELDS}
    Enterprise.objects.update(**blank, earlier_facts=None)
    migration = import_module("enterprises.migrations.0004_fill_register")
    migration.fill(apps, connection.schema_editor())


def test_it_ends_as_an_import_does_and_reads_stored_originals(db):
    body = {"A1165_4": 5, "A1400_4": 5, "FIRM_OPFCD": 150, "KATOTTG": "UA18040190010057814"}
    Api("analyst").upload(as_zip({"report.xml": declar("S01100", body)}))
    stored("В/Ч 0000", 2021, region="32")
    stored("Військова частина А0000", 2022)
    rows = Enterprise.objects.order_by("pk").values_list(*FIELDS, "earlier_facts", "search")
    imported = list(rows.all())
    migrate_again()
    assert list(rows.all()) == imported
    assert [row[:4] for row in imported] == [
        ("UA18", "nonprofit", True, True),
        ("UA1804019", "municipal", False, False),
    ]
    assert RegisterEntry.objects.get().enterprise_id == CODE


def test_an_old_edit_in_the_admin_is_kept_without_touching_a_filing(db):
    stored("Стара назва", 2022)
    Enterprise.objects.update(name="Виправлена назва")
    migrate_again()
    stored("Стара назва", 2023)
    assert (Enterprise.objects.get().name, Filing.objects.count()) == ("Виправлена назва", 2)
