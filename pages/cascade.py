from hdpso_core.ui import navigation

navigation.guard()
