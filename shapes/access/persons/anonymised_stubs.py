"""Decides whether a stub with an anonymised title may stand for a closed unit, and keeps that stub anonymous."""

from faszikel.ontology.headings import fold
from faszikel.ontology.rdf.blocks import Block
from faszikel.ontology.rdf.ntriples import TRUE, date_literal, fz, key_of, literal, text_of
from faszikel.ontology.rdf.predicates import ANONYMISED_UNTIL, RANK
from faszikel.ontology.registry import fields
from faszikel.shapes.access.days import NO_PERIOD
from faszikel.shapes.access.period_recorder import PeriodRecorder
from faszikel.shapes.access.policy import AccessPolicy
from faszikel.shapes.access.unit_access import ClosureReason

_FIRST_STUB_RANK = 100_000_000  # after all siblings


def allow_anonymised_stub(periods: PeriodRecorder) -> None:
    """Record that a stub may stand for a file whose title is anonymised. Its last days must be set already.

    Only the fields of the protection period may close the file. Anything else may be about the description itself.
    """
    access, rule = periods.access, periods.rule("protection")
    if (
        not (periods.stated.persons.has_anonymised_title and periods.stated.is_file)
        or access.online == NO_PERIOD
    ):
        return
    is_understood = not access.doubts and not any(reason.unclear for reason in access.reasons)
    closing_fields = {reason.field for reason in access.reasons if reason.until != NO_PERIOD}
    is_only_protected = closing_fields <= {*rule.end, *rule.duration, *rule.ground}
    if is_understood and is_only_protected and not periods.forbids_release:
        access.further_facts.append((ANONYMISED_UNTIL, date_literal(access.online)))
        # Records cannot be ordered without their code.
        access.records = max(access.records, access.on_site)
        section = periods.policy.anonymised.section
        mark = periods.policy.anonymised.marks[0]
        access.reasons.append(ClosureReason("stub", access.online, "title", mark, section))


def keep_stub_anonymous(stub: Block, policy: AccessPolicy) -> Block:
    """Return the stub without free text in its grounds, and in a place that does not give away its code."""
    rule = policy.periods["protection"]
    for predicate in (f"<{fields()[name].property}>" for name in rule.ground):
        for term in stub.terms(predicate):
            stub = stub.without_value(predicate, term)
            if listed := [
                ground for ground in rule.split_grounds(text_of(term)) if fold(ground) in rule.grounds
            ]:
                stub = stub.with_values([(predicate, literal("\n".join(listed)))])
    if rank := stub.term(RANK):
        last_rank = _FIRST_STUB_RANK + int(key_of(stub.subject)[:6], 16)
        stub = stub.with_object_replaced(RANK, rank, rank.replace(text_of(rank), str(last_rank), 1))
    return stub.with_values([(fz("anonymised"), TRUE)])
