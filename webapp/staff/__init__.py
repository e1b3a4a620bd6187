"""The staff pages. Only a site for the staff audience has them."""

from flask import Blueprint, Flask, Response, current_app, request
from werkzeug.exceptions import RequestEntityTooLarge

from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import tr, tr_context
from faszikel.ontology.audiences import STAFF
from faszikel.shapes.reports import sentences
from faszikel.shapes.validation.findings import message_of
from faszikel.webapp.site import MenuEntry, Site
from faszikel.webapp.staff import findings, findings_list, forms, gnd_review, preview, upload_page, waivers
from faszikel.webapp.staff.background_check import BackgroundChecker
from faszikel.webapp.staff.uploads import RecentUploads

_UPLOAD_ENDPOINT = "staff.receive_upload"


def _guard_request() -> None:
    """Refuse a forged form. An upload's size limit is raised first, since that check reads the request's body."""
    if request.endpoint == _UPLOAD_ENDPOINT:
        request.max_content_length = current_app.config["UPLOAD_LIMIT"]
    forms.refuse_forged_form()


def _handle_too_large(error: RequestEntityTooLarge) -> Response | RequestEntityTooLarge:
    return upload_page.refuse_large_upload() if request.endpoint == _UPLOAD_ENDPOINT else error


def _handle_error(error: FaszikelError) -> Response:
    return forms.render_error(409, error.message)


def _create_blueprint() -> Blueprint:
    blueprint = Blueprint("staff", __name__, "static", template_folder="templates", url_prefix="/staff")

    blueprint.get("/check")(upload_page.show_upload_form)
    blueprint.post("/check")(upload_page.receive_upload)
    blueprint.get("/check/<key>")(upload_page.show_upload_report)
    blueprint.get("/check/<key>/report.<any(html,xlsx):suffix>")(upload_page.download_upload_report)
    blueprint.get("/templates/<name>.xlsx")(upload_page.download_blank_workbook)

    blueprint.get("/findings")(findings.show_findings)
    blueprint.get("/findings.<any(html,xlsx):suffix>")(findings.download_findings)

    blueprint.get("/waivers")(waivers.show_waivers)
    blueprint.post("/waivers")(waivers.add_waivers)
    blueprint.post("/waivers/withdraw")(waivers.withdraw_waivers)

    blueprint.get("/gnd")(gnd_review.show_gnd_queue)
    blueprint.get("/gnd/history")(gnd_review.show_gnd_history)
    blueprint.post("/gnd/accept")(gnd_review.accept_candidate)
    blueprint.post("/gnd/reject")(gnd_review.reject_candidates)
    blueprint.post("/gnd/undo")(gnd_review.undo_decisions)
    blueprint.post("/gnd/name")(gnd_review.remember_reviewer)

    blueprint.get("/preview/<key>")(preview.show_preview)

    blueprint.before_request(_guard_request)
    blueprint.register_error_handler(RequestEntityTooLarge, _handle_too_large)
    blueprint.register_error_handler(FaszikelError, _handle_error)
    return blueprint


def register(app: Flask) -> None:
    """Add the staff pages, their menu entry and the findings on each unit's page to a site for staff."""
    site: Site = app.extensions["faszikel"]
    if site.audience != STAFF:
        raise FaszikelError(
            tr("The staff pages show closed records, so only a site for staff can have them.")
        )
    app.config["UPLOAD_LIMIT"] = upload_page.MAX_UPLOAD_BYTES
    app.extensions["faszikel.checker"] = BackgroundChecker(site.catalogue)
    app.extensions["faszikel.uploads"] = RecentUploads()
    app.register_blueprint(_create_blueprint())
    app.jinja_env.globals["sentences"] = sentences  # the same as in the reports that can be downloaded
    app.jinja_env.globals["staff"] = {
        "csrf_token": forms.csrf_token,
        "pop_form_result": forms.pop_form_result,
        "message_of": message_of,
        "file_name": findings_list.file_name,
        "source_name": findings_list.source_name,
        "entry_id": waivers.entry_id,
        "batch_key": waivers.batch_key,
    }
    site.hooks.menu.append(MenuEntry("staff.show_upload_form", tr_context("menu", "Staff")))
    site.hooks.unit_sections.append(findings.render_unit_findings)
