"""The form for uploading files, the report on an upload, and the blank workbooks."""

import io
from collections.abc import Sequence
from pathlib import PurePath

from flask import Response, abort, current_app, redirect, render_template, request, send_file, url_for
from werkzeug import Response as BaseResponse

from faszikel.core.i18n import Text, current_language, tr
from faszikel.loaders.files import SUFFIXES
from faszikel.shapes.profiles.loading import Profile, built_in_profiles, load_profile
from faszikel.shapes.reports.blank_workbook import template
from faszikel.webapp.site import current_site
from faszikel.webapp.staff.findings import MEDIA_TYPES, send_report
from faszikel.webapp.staff.findings_list import requested_findings
from faszikel.webapp.staff.forms import form_value
from faszikel.webapp.staff.uploads import (
    MAX_REPORTS,
    CheckedUpload,
    RecentUploads,
    UploadTooLargeError,
    check_upload,
)

MAX_UPLOAD_BYTES = 100 * 2**20


def _recent_uploads() -> RecentUploads:
    uploads: RecentUploads = current_app.extensions["faszikel.uploads"]
    return uploads


def _offered_profiles() -> dict[str, Profile]:
    """Return the catalogue's profile and then the built-in profiles, by name.

    A form can name only these, so it cannot name a folder on the server.
    """
    own = current_site().catalogue.profile
    return {own.name: own} | {name: load_profile(name) for name in built_in_profiles() if name != own.name}


def _describe_size_limit() -> Text:
    return tr(
        "This upload is too large. The limit is {megabytes:,} MB, and ten times that once unpacked."
        " Pack XML or CSV into a zip file, export it in parts, or use 'faszikel check'.",
        megabytes=current_app.config["UPLOAD_LIMIT"] // 2**20,
    )


def _render_form(
    profile_name: str = "", depth: str = "", error: Text = "", file_errors: Sequence[Text] = ()
) -> str:
    """Render the upload form with a profile and depth chosen, and with the errors of the last upload above it."""
    profiles = _offered_profiles()
    return render_template(
        "staff/upload.html",
        profiles={name: profile.settings("profile.toml") for name, profile in profiles.items()},
        chosen_profile=profile_name if profile_name in profiles else next(iter(profiles)),
        chosen_depth=depth,
        suffixes=sorted(SUFFIXES | {".txt", ".json"}),
        max_bytes=current_app.config["UPLOAD_LIMIT"],
        too_large_message=_describe_size_limit(),
        uploads=_recent_uploads().by_key,
        error=error,
        file_errors=file_errors,
    )


def show_upload_form() -> str:
    return _render_form(request.args.get("profile", ""), request.args.get("depth", ""))


def refuse_large_upload() -> Response:
    """Answer a request whose body is over the limit. The form's choices are lost, since the body is not read."""
    return Response(_render_form(error=_describe_size_limit()), 413)


def receive_upload() -> BaseResponse:
    """Check the uploaded files and redirect to their report. If that fails, show the form again with the reason."""
    name = form_value("profile")
    profile, depth = _offered_profiles().get(name), form_value(f"depth-{name}")
    if not profile or depth not in ("", *profile.settings("profile.toml").get("depths", ())):
        return Response(_render_form(error=tr("Choose one of the guidelines below.")), 400)
    files = [file for file in request.files.getlist("files") if file.filename]
    if not files:
        return Response(_render_form(name, depth, tr("Choose a file first.")), 400)
    try:
        upload = check_upload(
            files, profile, depth, current_site().catalogue, current_app.config["UPLOAD_LIMIT"]
        )
    except UploadTooLargeError:
        return Response(_render_form(name, depth, _describe_size_limit()), 413)
    if not upload.report.sources:
        error = tr(
            "This could not be read, so nothing was checked. Faszikel reads EAD, Excel, OpenDocument and CSV."
        )
        return Response(_render_form(name, depth, error, upload.report.unread), 422)
    return redirect(url_for(".show_upload_report", key=_recent_uploads().add(upload)), 303)


def _find_upload_or_404(key: str) -> CheckedUpload:
    if upload := _recent_uploads().by_key.get(key):
        return upload
    message = tr(
        "This report is gone: only the last {count} are kept, and only while the server runs. Check the file again.",
        count=MAX_REPORTS,
    )
    abort(404, message)


def show_upload_report(key: str) -> str:
    upload = _find_upload_or_404(key)
    return render_template(
        "staff/upload_report.html",
        key=key,
        upload=upload,
        report=upload.report,
        listing=requested_findings(upload.report),
    )


def download_upload_report(key: str, suffix: str) -> Response:
    upload = _find_upload_or_404(key)
    return send_report(upload.report, suffix, PurePath(upload.file_names[0]).stem)


def download_blank_workbook(name: str) -> Response:
    profile = _offered_profiles().get(name) or abort(404)
    workbook = io.BytesIO(template(profile, current_language()))
    file_name = tr("Template {name}.xlsx", name=name)
    return send_file(workbook, MEDIA_TYPES["xlsx"], as_attachment=True, download_name=str(file_name))
