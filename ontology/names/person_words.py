"""The words that have a fixed role in persons' names: particles, degrees and titles. All are normalized."""

from faszikel.ontology.names.words import normalized_words, word_set

PARTICLES = word_set(
    "von vom van v zu zum zur und der den dem de di da del della du la le ten ter of the auf"
)
# These lead from a surname to the family's seat, as in "von Karlowitz auf Kriebstein".
SEAT_PARTICLES = word_set("auf zu zum zur")
# Academic degrees, and forms of address.
DEGREES = word_set(
    "Dr Prof Professor Doktor phil med jur iur theol rer nat Ing Dipl habil Mag lic Sir Herr Frau"
)
# Each title, followed by its abbreviations and variants.
_TITLE_FORMS = """Kaiser Ks; Kaiserin; König Kg; Königin Kgin; Kurfürst Kf Kfst; Kurfürstin; Zar;
    Herzog Hz Hzg; Herzogin Hzin; Erzherzog Ehz; Erzherzogin; Großherzog Ghz; Großherzogin;
    Fürst Fs; Fürstin; Prinz Prinzregent; Prinzessin; Markgraf Mgf; Markgräfin; Landgraf Lg Lgf; Landgräfin;
    Pfalzgraf Pfgf; Pfalzgräfin; Burggraf Bgf; Graf Gf; Gräfin; Baron; Freiherr Frhr Frh; Freifrau; Freiin;
    Ritter; Edler; Papst Papa; Gegenpapst; Kardinal; Erzbischof Ebf; Bischof Bf Fürstbischof; Abt; Äbtissin;
    Heiliger; Heilige"""
# The full title for each of its forms.
TITLES = {form: forms[0] for forms in map(normalized_words, _TITLE_FORMS.split(";")) for form in forms}
