"""RDF as Faszikel handles it: namespaces, terms, blocks and the syntaxes that it writes."""
