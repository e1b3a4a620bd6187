"""The page on which a file is dropped, its report, and the blank templates."""

import io
from pathlib import PurePath

from flask import Response, abort, current_app, redirect, render_template, request, send_file, url_for
from werkzeug import Response as Answer

from faszikel.core.i18n import (
    Text,
    current_language,
    tr,
)
from faszikel.loaders.files import SUFFIXES
from faszikel.shapes.profiles.loading import Profile, built_in, load_profile
from faszikel.shapes.reports.blank_workbook import template
from faszikel.webapp.pages.downloads import KINDS
from faszikel.webapp.site import current_site
from faszikel.webapp.staff.findings import send_report
from faszikel.webapp.staff.findings_list import asked_listing
from faszikel.webapp.staff.forms import stated
from faszikel.webapp.staff.uploads import (
    KEPT,
    CheckedUpload,
    RecentUploads,
    UploadTooLargeError,
    check_upload,
)

LIMIT = 100 * 2**20


def _uploads() -> RecentUploads:
    uploads: RecentUploads = current_app.extensions["faszikel.uploads"]
    return uploads


def _profiles() -> dict[str, Profile]:
    """The catalogue's own first. A form can name only these, and so no folder of this machine."""
    own = current_site().catalogue.profile
    return {own.name: own} | {name: load_profile(name) for name in built_in() if name != own.name}


def _too_large() -> Text:
    return tr(
        "This is more than the page takes: {megabytes:,} MB, and ten times that once unpacked."
        " Pack XML or CSV into a zip file, export it in parts, or use 'faszikel check'.",
        megabytes=current_app.config["UPLOAD_LIMIT"] // 2**20,
    )


def _form(status: int = 200, advice: Text = "", causes: tuple[str, ...] = (), *chosen: str) -> Response:
    profiles = _profiles()
    name, depth = chosen or (request.args.get("profile", ""), request.args.get("depth", ""))
    page = render_template(
        "staff/drop.html",
        profiles={name: profile.settings("profile.toml") for name, profile in profiles.items()},
        chosen=name if name in profiles else next(iter(profiles)),
        depth=depth,
        suffixes=sorted(SUFFIXES | {".txt", ".json"}),
        limit=current_app.config["UPLOAD_LIMIT"],
        too_large=_too_large(),
        uploads=_uploads().latest,
        advice=advice,
        causes=causes,
    )
    return Response(page, status)


def page() -> Response:
    return _form()


def too_large() -> Response:
    return _form(413, _too_large())


def receive() -> Answer:
    name = stated("profile")
    profile, depth = _profiles().get(name), stated(f"depth-{name}")
    if not profile or depth not in ("", *profile.settings("profile.toml").get("depths", ())):
        return _form(400, tr("Choose one of the guidelines below."))
    files = [file for file in request.files.getlist("files") if file.filename]
    if not files:
        return _form(400, tr("Choose a file first."), (), name, depth)
    try:
        upload = check_upload(
            files, profile, depth, current_site().catalogue, current_app.config["UPLOAD_LIMIT"]
        )
    except UploadTooLargeError:
        return _form(413, _too_large(), (), name, depth)
    if not upload.report.sources:
        advice = tr(
            "This could not be read, so nothing was checked. Faszikel reads EAD, Excel, OpenDocument and CSV."
        )
        return _form(422, advice, tuple(map(str, upload.report.unread)), name, depth)
    return redirect(url_for(".report", key=_uploads().keep(upload)), 303)


def _upload(key: str) -> CheckedUpload:
    gone = tr(
        "This report is gone: only the last {count} are kept, and only while the server runs. Check the file again.",
        count=KEPT,
    )
    return _uploads().latest.get(key) or abort(404, gone)


def report(key: str) -> str:
    upload = _upload(key)
    return render_template(
        "staff/report.html",
        key=key,
        upload=upload,
        report=upload.report,
        listing=asked_listing(upload.report),
    )


def download(key: str, suffix: str) -> Response:
    upload = _upload(key)
    return send_report(upload.report, suffix, PurePath(upload.names[0]).stem)


def blank(name: str) -> Response:
    workbook = io.BytesIO(template(_profiles().get(name) or abort(404), current_language()))
    file = tr("Template {name}.xlsx", name=name)
    return send_file(workbook, KINDS["xlsx"][1], as_attachment=True, download_name=str(file))
