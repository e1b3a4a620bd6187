"""The stewards' pages. Only a site for staff has them."""

from flask import Blueprint, Flask, Response, current_app, request
from werkzeug.exceptions import RequestEntityTooLarge

from faszikel.core.errors import FaszikelError
from faszikel.core.i18n import ENGLISH as ENGLISH
from faszikel.core.i18n import Text as Text
from faszikel.core.i18n import count_units as count_units
from faszikel.core.i18n import current_language as current_language
from faszikel.core.i18n import in_language as in_language
from faszikel.core.i18n import join_texts as join_texts
from faszikel.core.i18n import tr as tr
from faszikel.core.i18n import tr_context
from faszikel.core.i18n import tr_plural as tr_plural
from faszikel.core.i18n import translate as translate
from faszikel.ontology.audiences import STAFF
from faszikel.shapes.reports import sentences
from faszikel.shapes.validation.findings import message_of
from faszikel.webapp.addresses import this_url as this_url
from faszikel.webapp.pages.display_text import day
from faszikel.webapp.pages.paging import whole_number as whole_number
from faszikel.webapp.site import MenuEntry, Site
from faszikel.webapp.staff import findings, findings_list, forms, linking, preview, upload_page, waivers
from faszikel.webapp.staff.background_check import BackgroundChecker
from faszikel.webapp.staff.uploads import RecentUploads


def _before_request() -> None:
    if request.endpoint == "steward.receive":
        request.max_content_length = current_app.config["UPLOAD_LIMIT"]
    forms.refuse_forgery()


def _too_large(error: RequestEntityTooLarge) -> Response | RequestEntityTooLarge:
    return upload_page.too_large() if request.endpoint == "steward.receive" else error


def _blueprint() -> Blueprint:
    pages = Blueprint("steward", __name__, "static", template_folder="templates", url_prefix="/staff")
    for path, name, view in (
        ("/check", "drop", upload_page.page),
        ("/check/<key>", "report", upload_page.report),
        ("/check/<key>/report.<any(html,xlsx):suffix>", "report_file", upload_page.download),
        ("/templates/<name>.xlsx", "template", upload_page.blank),
        ("/findings", "findings", findings.page),
        ("/findings.<any(html,xlsx):suffix>", "findings_file", findings.download),
        ("/waivers", "waivers", waivers.page),
        ("/gnd", "review", linking.page),
        ("/gnd/history", "history", linking.history),
        ("/preview/<key>", "preview", preview.page),
    ):
        pages.add_url_rule(path, name, view)
    for path, name, change in (
        ("/check", "receive", upload_page.receive),
        ("/waivers", "waive", waivers.add),
        ("/waivers/withdraw", "withdraw", waivers.withdraw),
        ("/gnd/accept", "accept", linking.accept),
        ("/gnd/reject", "reject", linking.reject),
        ("/gnd/undo", "undo", linking.undo),
        ("/gnd/name", "sign", linking.sign),
    ):
        pages.add_url_rule(path, name, change, methods=["POST"])
    pages.before_request(_before_request)
    pages.register_error_handler(RequestEntityTooLarge, _too_large)
    pages.register_error_handler(FaszikelError, lambda error: forms.refusal(409, cause=error))
    return pages


def register(app: Flask) -> None:
    site: Site = app.extensions["faszikel"]
    if site.audience != STAFF:
        raise FaszikelError(
            "The stewards' pages show closed records, so only a site for staff can have them."
        )
    app.config["UPLOAD_LIMIT"] = upload_page.LIMIT
    app.extensions["faszikel.checker"] = BackgroundChecker(site.catalogue)
    app.extensions["faszikel.uploads"] = RecentUploads()
    app.register_blueprint(_blueprint())
    app.jinja_env.globals["staff"] = {
        "csrf_token": forms.csrf_token,
        "outcome": forms.outcome,
        "words": sentences,
        "message_of": message_of,
        "day": day,
        "file_name": findings_list.file_name,
        "source_name": findings_list.source_name,
        "mark_of": waivers.mark_of,
        "batch_of": waivers.batch_of,
    }
    site.hooks.menu.append(MenuEntry("steward.drop", tr_context("menu", "Staff")))
    site.hooks.unit_panels.append(findings.unit_panel)
