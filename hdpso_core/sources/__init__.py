"""Where hypergraphs come from: files, generators, samples and the catalogue."""
