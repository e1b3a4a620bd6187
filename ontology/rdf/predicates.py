"""The predicates and classes that code looks for in blocks, as whole N-Triples terms."""

from faszikel.ontology.rdf.namespaces import OWL, PREFIXES, RDF
from faszikel.ontology.rdf.ntriples import fz, rico

# A unit's place in the tree
PARENT = rico("isDirectlyIncludedIn")
RANK = rico("rankInSequence")
IN_FINDING_AID = fz("inFindingAid")
LEVEL_OF_DESCRIPTION = fz("level")
IMPLIED = fz("implied")
PROFILE = fz("profile")

# What closes a unit. Each day is the last closed one.
INTERNAL = fz("internal")
PROTECTED_UNTIL = fz("protectedUntil")
CLOSED_ON_SITE_UNTIL = fz("closedOnSiteUntil")
CLOSED_ONLINE_UNTIL = fz("closedOnlineUntil")
COPIES_CLOSED_UNTIL = fz("copiesClosedUntil")
ACCESS_UNSTATED = fz("accessUnstated")  # closed because its source says nothing about access
ANONYMISED_UNTIL = fz("anonymisedUntil")
COVERS_ONLY_ITSELF = fz("periodCoversOnlyItself")
HAS_OWN_PERIOD = fz("hasOwnPeriod")
SIGN = fz("sign")
MISSING_PARENT = fz("missingParent")

# What the catalogue withholds beyond a unit's own statements
HELD_ON_SITE_UNTIL = fz("heldOnSiteUntil")
HELD_ONLINE_UNTIL = fz("heldOnlineUntil")
RECORDS_HELD_UNTIL = fz("recordsHeldUntil")
COPIES_HELD_UNTIL = fz("copiesHeldUntil")
ABSENT_ON_SITE_UNTIL = fz("absentOnSiteUntil")
ABSENT_ONLINE_UNTIL = fz("absentOnlineUntil")
HELD_BY = fz("heldBy")
WITHHELD_FIELD = fz("withheldField")
WITHHELD_LABEL = fz("withheldLabel")
PUBLIC_LABEL = fz("publicLabel")

# From a unit to its parts
MENTION = fz("mention")
LABELLED_NOTE = fz("labelledNote")
LINK = fz("link")
WITHHELD = fz("withheld")
HAS_IDENTIFIER = rico("hasOrHadIdentifier")
HAS_INSTANTIATION = rico("hasOrHadInstantiation")

# On a part
FIELD = fz("field")
ENTITY = fz("entity")
LABEL = fz("label")
TEXT = fz("text")
URL = fz("url")
WITHHELD_PREDICATE = f"<{RDF}predicate>"
WITHHELD_OBJECT = f"<{RDF}object>"

# Fields
TITLE = rico("title")
FULL_REFERENCE = fz("fullReference")
COMPOSED_FROM = fz("composedFrom")
DIGITAL_COPY = fz("digitalCopy")

# Agents, places and subjects
NAME = rico("name")
VARIANT_NAME = fz("variantName")
SAME_AS = f"<{OWL}sameAs>"
REPLACES = f"<{PREFIXES['dcterms']}replaces>"

# Classes
DIGITAL_COPY_CLASS = fz("DigitalCopy")
LINK_CLASS = fz("Link")
RECORD_SET_CLASS = rico("RecordSet")
