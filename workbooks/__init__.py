"""The templates and their builders."""
