"""Sends requests to a web service, with a rate limit, time-outs and retries."""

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
from faszikel.core.i18n import Notify, join_texts, tr

FormData = Mapping[str, str] | None

_LONGEST_WAIT = 300  # seconds
_LARGEST_RESPONSE = 2**26  # bytes


class HttpResponse(NamedTuple):
    status: int
    content: Any = None  # parsed JSON, for status 200
    location: str = ""


class RateLimiter:
    def __init__(self, per_minute: float) -> None:
        self._interval, self._next_allowed = 60 / per_minute, 0.0

    def wait(self) -> None:
        """Sleep until the next request may be sent."""
        remaining = self._next_allowed - monotonic()
        if remaining > 0:
            sleep(remaining)
        self._next_allowed = monotonic() + self._interval


def _read_retry_after(header: str) -> float | None:
    """Return the seconds to wait. The header gives either seconds or a date."""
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

    def _read_body(self, response: requests.Response) -> bytes:
        """Read the body within the time-out. That of `requests` does not do, as it starts again with every byte."""
        deadline, body = monotonic() + self._settings.timeout, bytearray()
        while piece := response.raw.read1(65536, decode_content=True):
            body += piece
            if monotonic() > deadline or len(body) > _LARGEST_RESPONSE:
                raise requests.Timeout
        return bytes(body)

    def _send_once(self, address: str, query: FormData, form: FormData) -> HttpResponse:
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
                status, body = response.status_code, self._read_body(response)
        except (requests.Timeout, ReadTimeoutError):
            raise ServiceUnavailableError(
                tr("{address} did not answer within {timeout:g} seconds.", address=address, timeout=timeout)
            ) from None
        except requests.exceptions.SSLError:
            raise ServiceUnavailableError(
                tr("{address} has a certificate that this computer does not trust.", address=address)
            ) from None
        except (requests.RequestException, HTTPError):
            raise ServiceUnavailableError(
                tr(
                    "{address} cannot be reached: there is no network, or the service is down.",
                    address=address,
                )
            ) from None
        if status == 429 or status >= 500:
            error_class = ServiceUnavailableError if status in (429, 503) else RequestFailedError
            wait = _read_retry_after(response.headers.get("Retry-After", ""))
            raise error_class(
                tr("{address} answered with HTTP {status}.", address=address, status=status), wait
            )
        try:
            content = json.loads(body) if status == 200 else None
        except (ValueError, RecursionError):
            raise ServiceUnavailableError(
                tr("{address} answered with something other than JSON.", address=address)
            ) from None
        return HttpResponse(status, content, response.headers.get("Location", ""))

    def send(
        self, rate_limiter: RateLimiter, address: str, query: FormData = None, form: FormData = None
    ) -> HttpResponse:
        """Send a request, and repeat it after a failure. It is a POST if there is a form, and otherwise a GET."""
        for attempt in range(int(self._settings.retries)):
            rate_limiter.wait()
            try:
                return self._send_once(address, query, form)
            except ServiceUnavailableError as error:
                wait = 2**attempt if error.wait is None else error.wait
                if wait > _LONGEST_WAIT:
                    pause = tr("It asks for a pause of {minutes:.0f} minutes.", minutes=wait / 60)
                    raise ServiceUnavailableError(join_texts(" ", [error.message, pause])) from None
                retry = tr("Trying again in {seconds:.0f} s.", seconds=wait)
                self._notify(join_texts(" ", [error.message, retry]))
                sleep(wait)
        rate_limiter.wait()
        return self._send_once(address, query, form)
