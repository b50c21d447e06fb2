"""How the REST framework and the OpenAPI document are set up. The project's settings take these over."""

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["api.access.BearerKey"],
    "DEFAULT_PERMISSION_CLASSES": ["api.access.HasTheRight"],
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "api.paging.ByKey",
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "api.schema.WithErrors",
    "EXCEPTION_HANDLER": "api.errors.answer_error",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Serialdesk API",
    "VERSION": "1",
    "DESCRIPTION": "Send a key as `Authorization: Bearer KEY`. An administrator makes keys under Set-up, API keys.",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None, "defaultModelsExpandDepth": 0},
    # Without the usual hook, each list of choices stays with its field.
    "POSTPROCESSING_HOOKS": ["api.schema.with_plain_strings"],
}
