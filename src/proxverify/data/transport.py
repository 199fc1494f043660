"""One attempt to get a URL into a file, and why it failed."""

import ssl
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import requests
from requests.adapters import HTTPAdapter
from tqdm import tqdm
from urllib3.util import create_urllib3_context

# OpenSSL's codes for what only its strict mode refuses, such as a missing key identifier.
_STRICT_ONLY = range(78, 95)
_UNKNOWN_AUTHORITY = (2, 18, 19, 20, 21)


class TransferError(Exception):
    def __init__(self, cause: str, *, may_pass: bool = True) -> None:
        super().__init__(cause)
        self.may_pass = may_pass


def receive(url: str, file: Path, timeout: float, strict_certificates: bool) -> bool:
    """False if only a closed connection marks the end, so that truncation would not show."""
    try:
        with requests.Session() as session:
            if not strict_certificates:
                session.mount("https://", _OlderCertificates())
            with session.get(url, stream=True, timeout=timeout) as response:
                response.raise_for_status()
                _save(response, file)
                return response.raw.length_remaining is not None or response.raw.chunked
    except requests.RequestException as error:
        raise _diagnosis(error, timeout) from None
    except OSError as error:  # a full disk, or a REQUESTS_CA_BUNDLE that does not exist
        raise TransferError(str(error), may_pass=False) from None


def _save(response: requests.Response, file: Path) -> None:
    total = response.raw.length_remaining
    with file.open("wb") as out, tqdm(total=total, ncols=79, unit="B", unit_scale=True) as bar:
        for chunk in response.iter_content(2**16):
            out.write(chunk)
            bar.update(response.raw.tell() - bar.n if total else len(chunk))


class _OlderCertificates(HTTPAdapter):
    """Verifies the chain, the dates and the host as Python did before 3.13."""

    def build_connection_pool_key_attributes(
        self, request: requests.PreparedRequest, verify: Any, cert: Any = None
    ) -> Any:
        host, pool = super().build_connection_pool_key_attributes(request, verify, cert)
        context = create_urllib3_context()
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT
        if verify is True:
            context.load_verify_locations(requests.utils.DEFAULT_CA_BUNDLE_PATH)
        return host, {**pool, "ssl_context": context}


def _diagnosis(error: requests.RequestException, timeout: float) -> TransferError:
    if error.response is not None:
        status = error.response.status_code
        return TransferError(f"HTTP {status}", may_pass=status >= 500 or status in (408, 429))
    if isinstance(error, requests.Timeout) or "timed out" in str(error):
        return TransferError(f"no data for {timeout:g} s")
    for cause in _causes(error):
        if isinstance(cause, ssl.SSLCertVerificationError):
            return TransferError(_certificate_fault(cause), may_pass=False)
        if isinstance(cause, ssl.SSLEOFError | ssl.SSLZeroReturnError | ConnectionResetError):
            return TransferError("the connection was cut")
        if isinstance(cause, ssl.SSLError):
            return TransferError(f"TLS failed (OpenSSL: {cause.reason or cause})")
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return TransferError("the connection was cut")
    if isinstance(error, requests.exceptions.ProxyError):
        return TransferError("no connection to the proxy")
    return TransferError("no connection")


def _certificate_fault(error: ssl.SSLCertVerificationError) -> str:
    cause = f"TLS verification failed (OpenSSL: {error.verify_message.rstrip('.')})"
    if error.verify_code in _STRICT_ONLY:
        return (
            f"{cause}; Python 3.13 and later refuse such older certificates. To take them and "
            'still verify the chain and the host, pass "download={strict_certificates: false}" '
            "or set PROXVERIFY_STRICT_CERTIFICATES=false"
        )
    if error.verify_code in _UNKNOWN_AUTHORITY:
        return f"{cause}; set REQUESTS_CA_BUNDLE for a private authority"
    return cause


def _causes(error: BaseException) -> Iterator[BaseException]:
    """Requests and urllib3 keep the error that they wrap as an argument or as `reason`."""
    yield error
    for inner in (*error.args, getattr(error, "reason", None)):
        if isinstance(inner, BaseException):
            yield from _causes(inner)
