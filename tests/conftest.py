import functools
import gc
import os
import ssl

import pytest
import yaml
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.serialization import pkcs12
from hypothesis import settings

from tests.support import LIFE_DOSSIER, Run

YAML_DUMPER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(100_000)  # as the command line does


def pytest_collection_finish():
    gc.freeze()  # the modules and the tests stay to the end, so no collection need walk them


@pytest.fixture(scope="session", autouse=True)
def credentials_are_loaded_once():
    """Testing an RSA key's primes takes longer than a small report, and so do a few clients' TLS roots."""
    loaders = [
        (pkcs12, "load_key_and_certificates"),
        (serialization, "load_der_private_key"),
        (serialization, "load_pem_private_key"),
        (ssl, "create_default_context"),
    ]
    with pytest.MonkeyPatch.context() as patch:
        for module, name in loaders:
            patch.setattr(module, name, functools.cache(getattr(module, name)))
        yield


@pytest.fixture(autouse=True)
def own_configuration(tmp_path_factory, monkeypatch):
    """No test reads or makes the user's real key."""
    home = tmp_path_factory.getbasetemp() / "home"
    monkeypatch.setenv("XDG_CONFIG_HOME", str(home))
    monkeypatch.setattr(
        "qualify.signing.credentials.keygen.user_config_path", lambda *_, **__: home / "qualify"
    )
    monkeypatch.delenv("QUALIFY_KEY_PASSWORD", raising=False)


@pytest.fixture
def write(tmp_path):
    """Write a dossier, as a change to a plain life test, with its files; return its path."""

    def written(files=None, base=LIFE_DOSSIER, **keys):
        for name, content in (files or {}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        data = {key: value for key, value in (base | keys).items() if value is not None}
        text = yaml.dump(data, Dumper=YAML_DUMPER, allow_unicode=True, sort_keys=False)
        (tmp_path / "dossier.yaml").write_text(text, "utf-8")
        return tmp_path / "dossier.yaml"

    return written


@pytest.fixture
def cli(monkeypatch, capsys):
    """Run a command in this process, as the console script does."""
    from qualify.cli import main

    def run(*arguments):
        monkeypatch.setenv("QUALIFY_DEBUG", "1")
        monkeypatch.setattr("sys.argv", ["qualify", *map(str, arguments)])
        capsys.readouterr()
        with pytest.raises(SystemExit) as stopped:
            main()
        return Run(stopped.value.code, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def keys(tmp_path_factory):
    from qualify.signing.credentials.keygen import generate_key

    folder = tmp_path_factory.mktemp("keys")
    for role in ("author", "quality", "customer"):
        generate_key(folder / f"{role}.p12", f"Test {role}", None)
    return folder


@pytest.fixture
def site(tmp_path):
    """A web server on loopback, for the authorities and timestamp servers that a test sets up."""
    from tests.signing.authority import serving

    with serving(tmp_path) as running:
        yield running
