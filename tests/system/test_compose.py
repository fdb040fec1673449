"""No Docker engine is needed: the files are checked, and their commands are run natively."""

import json
import os
import re
import shlex
import subprocess
import sys
import tomllib

import psycopg
import pytest
import yaml

from tests.support.faults import local_session, new_table, query
from tests.support.installation import MANAGE, ROOT
from tests.support.processes import free_port, listens
from tests.support.services import Postgres, find_program

COMPOSE = ROOT / "docker-compose.yml"
AWKWARD_PASSWORD = "invented p@ss/w#rd:%41"
FILINGS = "SELECT * FROM enterprises_filing"
PROGRAMS = {
    "enterprise-rating": MANAGE,
    "celery": [sys.executable, "-m", "celery"],
    "python": [sys.executable],
}


def services(**variables):
    def value(found):
        name, mark, default = found.groups()
        return json.dumps(variables[name] if mark == "?" else variables.get(name, default))[1:-1]

    text = json.dumps(yaml.safe_load(COMPOSE.read_text())["services"])
    return json.loads(re.sub(r"\$\{(\w+):([-?])([^}]*)\}", value, text))


def native(command):
    program, *arguments = shlex.split(command) if isinstance(command, str) else command
    return [*(PROGRAMS.get(program) or [find_program(program)]), *arguments]


def test_the_compose_file_fits_the_specifications_schema():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    done = subprocess.run([*check, COMPOSE], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_there_is_no_default_password_and_only_loopback_is_exposed():
    with pytest.raises(KeyError, match="POSTGRES_PASSWORD"):
        services()
    ports = [p for each in services(POSTGRES_PASSWORD="x").values() for p in each.get("ports", ())]
    assert ports == ["127.0.0.1:8000:8000"]


def test_the_image_is_given_all_that_the_package_is_built_from():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    wheel = project["tool"]["hatch"]["build"]["targets"]["wheel"]
    needed = {*wheel["packages"], *wheel["force-include"], project["project"]["readme"]}
    copies = re.findall(r"^COPY (.+) \S+$", (ROOT / "Dockerfile").read_text(), re.MULTILINE)
    allowed = re.findall(r"^!(.+)$", (ROOT / ".dockerignore").read_text(), re.MULTILINE)
    assert set(" ".join(copies).split()) == set(allowed)
    assert set(allowed) == needed | {"pyproject.toml", "requirements.txt"}


def require_password(postgres, database, password):
    with psycopg.connect(postgres.url(), autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {database}")
        connection.execute(psycopg.sql.SQL("ALTER ROLE rating PASSWORD {}").format(password))
        rule = f"host {database} all 127.0.0.1/32 scram-sha-256\nhost all all 127.0.0.1/32 trust\n"
        (postgres.folder / "data" / "pg_hba.conf").write_text(rule)
        connection.execute("SELECT pg_reload_conf()")


def test_the_services_own_commands_import_an_upload(installation, monkeypatch):
    compose, redis_port = services(POSTGRES_PASSWORD=AWKWARD_PASSWORD), free_port()
    web, database = compose["web"], compose["postgres"]["environment"]
    assert compose["worker"]["environment"] == web["environment"]
    with Postgres() as postgres:
        require_password(postgres, database["POSTGRES_DB"], database["POSTGRES_PASSWORD"])
        monkeypatch.setenv("PGPASSWORD", AWKWARD_PASSWORD)
        addresses = {
            "postgres:5432": f"127.0.0.1:{postgres.port}",
            "redis:6379": f"127.0.0.1:{redis_port}",
            "0.0.0.0": "127.0.0.1",
            "8000": str(installation.port),
        }

        def here(text):
            return re.sub("|".join(map(re.escape, addresses)), lambda m: addresses[m[0]], text)

        installation.env |= {name: here(value) for name, value in web["environment"].items()}
        on_loopback = ["--bind", "127.0.0.1", "--port", str(redis_port)]
        redis = installation.start([*native(compose["redis"]["command"]), *on_loopback])
        redis.wait_until(lambda: listens(redis_port), "Redis")
        server = installation.start(native(here(web["command"])))
        server.wait_until(lambda: installation.url in server.output(), "the server")
        health = native(list(map(here, web["healthcheck"]["test"][1:])))
        subprocess.run(health, check=True)
        worker = installation.start(native(compose["worker"]["command"]))

        table = new_table(5)
        token = installation.run("create_token", "admin", "--scope", "filings").stdout.strip()
        with local_session() as session:
            session.post(
                f"{installation.url}/api/v1/uploads/",
                headers={"Authorization": f"Bearer {token}"},
                files={"file": ("invented.csv", table.to_csv(index=False))},
            ).raise_for_status()
        done = "SELECT result FROM jobs_job WHERE status = 'done'"
        worker.wait_until(lambda: query(installation, done), "the import")
        assert query(installation, done)[0][0]["stored"] == len(table)
    assert subprocess.run(health, capture_output=True).returncode == 1


def test_the_manuals_recipe_restores_a_backup_into_an_empty_volume(installation):
    manual = (ROOT / "docs" / "operations.md").read_text(encoding="utf-8")
    saving, restoring = re.search(r"data volume:\n+```sh\n(.*?)```", manual, re.S)[1].split("\n\n")
    (table := installation.folder / "a.csv").write_text(new_table(3).to_csv(index=False))
    installation.run("import_statements", table)
    volume, stored = installation.folder / "data", query(installation, FILINGS)
    # Stands in for Compose: what runs in the web container runs in the data folder.
    (launcher := installation.folder / "enterprise-rating").write_text(
        f'#!/bin/sh\nexec {shlex.join(MANAGE)} "$@"\n'
    )
    launcher.chmod(0o700)
    docker = """docker() { case $2 in
        cp) cp "$DATA_DIR/${3#web:/data/}" "$4";;
        exec|run) while [ "$1" != web ]; do shift; done; shift; (cd "$DATA_DIR"; "$@");;
    esac; }\n"""
    env = installation.env | {"PATH": f"{installation.folder}{os.pathsep}{os.environ['PATH']}"}
    subprocess.run(["sh", "-ec", docker + saving], cwd=installation.folder, env=env, check=True)
    volume.rename(installation.folder / "lost")
    volume.mkdir()
    subprocess.run(["sh", "-ec", docker + restoring], cwd=installation.folder, env=env, check=True)
    assert query(installation, FILINGS) == stored != []
