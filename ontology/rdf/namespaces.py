"""The namespaces that Faszikel uses, and the prefixes that every query may assume."""

RICO = "https://www.ica.org/standards/RiC/ontology#"
FZ = "https://w3id.org/faszikel/ns#"
LEVEL = "https://w3id.org/faszikel/level/"
HEADING = "https://w3id.org/faszikel/heading/"
GND = "https://d-nb.info/gnd/"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
SKOS = "http://www.w3.org/2004/02/skos/core#"
SH = "http://www.w3.org/ns/shacl#"
XSD = "http://www.w3.org/2001/XMLSchema#"
RECORD_SET_TYPE = "https://www.ica.org/standards/RiC/vocabularies/recordSetTypes#"

# Holdings are written under this base, so that they stay the same when a catalogue's address changes.
NEUTRAL_BASE = "urn:faszikel:"
DEFAULT_BASE = "http://localhost:8000/"

PREFIXES = {
    "rico": RICO,
    "fz": FZ,
    "level": LEVEL,
    "rst": RECORD_SET_TYPE,
    "gnd": GND,
    "gndo": "https://d-nb.info/standards/elementset/gnd#",
    "rdf": RDF,
    "rdfs": RDFS,
    "owl": OWL,
    "skos": SKOS,
    "sh": SH,
    "xsd": XSD,
    "dcterms": "http://purl.org/dc/terms/",
}
