"""Asks a web service politely: at its pace, with time-outs, and again after a failure."""

import json
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from importlib.metadata import version
from time import monotonic, sleep
from typing import Any, NamedTuple

import requests
from urllib3.exceptions import HTTPError, ReadTimeoutError

from faszikel.authority.gnd.settings import GndSettings
from faszikel.authority.gnd.sources import RequestFailedError, ServiceUnavailableError
from faszikel.core.i18n import Notify

FormData = Mapping[str, str] | None

_LONGEST_WAIT = 300  # seconds
_LARGEST_ANSWER = 2**26


class HttpResponse(NamedTuple):
    status: int
    content: Any = None  # parsed JSON, for status 200
    location: str = ""


class RateLimiter:
    def __init__(self, per_minute: float) -> None:
        self._interval, self._next = 60 / per_minute, 0.0

    def wait(self) -> None:
        if (early := self._next - monotonic()) > 0:
            sleep(early)
        self._next = monotonic() + self._interval


def _asked_wait(header: str) -> float | None:
    """Retry-After has seconds or a date."""
    with suppress(ValueError, TypeError):
        if header.strip().isdecimal():
            return int(header)
        moment = parsedate_to_datetime(header)
        return max(0.0, (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds())
    return None


class HttpClient:
    def __init__(self, settings: GndSettings, notify: Notify) -> None:
        self._settings, self._notify = settings, notify
        self.session = requests.Session()
        agent = f"Faszikel/{version('faszikel')}" + (f" ({settings.contact})" if settings.contact else "")
        self.session.headers.update({"User-Agent": agent, "Accept": "application/json"})

    def _body(self, response: requests.Response) -> bytes:
        """The time-out of `requests` starts again with every byte."""
        deadline, body = monotonic() + self._settings.timeout, bytearray()
        while piece := response.raw.read1(65536, decode_content=True):
            body += piece
            if monotonic() > deadline or len(body) > _LARGEST_ANSWER:
                raise requests.Timeout
        return bytes(body)

    def _once(self, address: str, query: FormData, form: FormData) -> HttpResponse:
        timeout = self._settings.timeout
        try:
            # Redirects are not followed, so that no request goes to an address that the settings do not name.
            with self.session.request(
                "POST" if form else "GET",
                address,
                query,
                form,
                timeout=timeout,
                allow_redirects=False,
                stream=True,
            ) as response:
                status, body = response.status_code, self._body(response)
        except (requests.Timeout, ReadTimeoutError):
            raise ServiceUnavailableError(f"{address} did not answer within {timeout:g} seconds.") from None
        except requests.exceptions.SSLError:
            raise ServiceUnavailableError(
                f"{address} has a certificate that this computer does not trust."
            ) from None
        except (requests.RequestException, HTTPError):
            raise ServiceUnavailableError(
                f"{address} cannot be reached: there is no network, or the service is down."
            ) from None
        if status == 429 or status >= 500:
            kind = ServiceUnavailableError if status in (429, 503) else RequestFailedError
            wait = _asked_wait(response.headers.get("Retry-After", ""))
            raise kind(f"{address} answered with HTTP {status}.", wait)
        try:
            return HttpResponse(
                status, json.loads(body) if status == 200 else None, response.headers.get("Location", "")
            )
        except (ValueError, RecursionError):
            raise ServiceUnavailableError(f"{address} answered with something other than JSON.") from None

    def ask(
        self, pace: RateLimiter, address: str, query: FormData = None, form: FormData = None
    ) -> HttpResponse:
        for attempt in range(int(self._settings.retries)):
            pace.wait()
            try:
                return self._once(address, query, form)
            except ServiceUnavailableError as error:
                wait = 2**attempt if error.wait is None else error.wait
                if wait > _LONGEST_WAIT:
                    raise ServiceUnavailableError(
                        f"{error} It asks for a pause of {wait / 60:.0f} minutes."
                    ) from None
                self._notify(f"{error} Trying again in {wait:.0f} s.")
                sleep(wait)
        pace.wait()
        return self._once(address, query, form)
