"""What programs may import, and the names that are stored, stay where a release had them."""

import subprocess
import sys
from importlib import import_module

import pytest
from django.apps import apps
from django.utils.module_loading import autodiscover_modules

from rating_site.jobs.attempt import HANDLERS
from tests.support.installation import ROOT

PUBLIC = {
    "scoring.engine": (
        "builtin_methods declare find_method rate_table score_table simple_method vary"
    ),
    "scoring.engine.wording": "in_lines in_words",
    "scoring.engine.declaration": "Method",
    "scoring.engine.validation": "DeclarationError",
    "scoring.engine.analysis": "",
    "scoring.editions": "compare_runs",
    "rating_site.messages": "UserError",
    "reports.defence.explanation": "explanation_of",
    "reports.defence.change": "change_of",
    "reports.defence.what_if": "what_if suggestions_of",
    "reports.defence.agreement": "ask_agreement",
    "reports.defence.soundness": "ask_soundness",
    "reports.defence.backtest": "ask_backtest",
    "enterprises.statements.readers": "read_file read_all",
    "enterprises.statements.problems": "Problem",
    "rating_site.settings": "DATABASES",
    "rating_site.wsgi": "application",
    "rating_site.celery": "app",
    "rating_site.cli": "main",
    "rating_site.security.sign_in": "ThrottledBackend",
    "rating_site.jobs.tasks": "run_job",
    "rating_site.accounts.models": "User AuditEvent",
    "rating_site.jobs.models": "Job Worker",
    "enterprises.models": "Region Sector EuroRate Enterprise Upload StoredFile ReportLine Filing",
    "enterprises.desk.models": "Draft",
    "scoring.models": "Methodology Rating StaleYear YearResult ScoreBlock Run Edition",
    "reports.defence.models": "Study",
    "reports.exports.models": "Export",
}
APP_LABELS = "accounts jobs security api enterprises desk scoring defence exports"
JOB_KINDS = (
    "import draft rating rating-year refresh verify-edition export agreement soundness backtest"
)


@pytest.mark.parametrize("module", PUBLIC)
def test_public_names_can_be_imported(module):
    assert set(PUBLIC[module].split()) <= set(dir(import_module(module)))


def test_stored_app_labels_and_job_kinds_remain():
    assert set(APP_LABELS.split()) <= apps.app_configs.keys()
    autodiscover_modules("tasks")
    assert set(JOB_KINDS.split()) <= HANDLERS.keys()


def test_a_command_or_worker_has_the_receivers_without_loading_any_route():
    code = (
        "import django, sys; django.setup();"
        "from enterprises.desk.difference import naming_figures as names;"
        "from enterprises.desk.permissions import finding_public_filings as public;"
        "print(names.has_listeners(), public.has_listeners(), 'scoring.urls' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout.split() == ["True", "True", "False"], done.stderr
