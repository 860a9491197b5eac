import pytest

from pace_core.delivery import post
from tests.delivery.hospital import Hospital
from tests.delivery.mailbox import MailServer


@pytest.fixture
def mail(monkeypatch):
    monkeypatch.setattr(post, "PAUSES", (0.01, 0.02))
    monkeypatch.delenv("PACE_SMTP_PASSWORD", raising=False)
    server = MailServer()
    server.start()
    yield server
    server.stop()


@pytest.fixture
def hospital(tmp_path, mail):
    return Hospital(tmp_path / "site", mail)
