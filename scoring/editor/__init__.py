"""The method editor. All of its state travels in the form, so nothing typed is lost."""
