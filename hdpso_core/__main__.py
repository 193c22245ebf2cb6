from hdpso_core.cli import main

raise SystemExit(main())
