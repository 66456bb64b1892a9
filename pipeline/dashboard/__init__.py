"""The web site of `optrial dashboard`; docs/guides/dashboard.md has what users see.

`site` routes the requests. Our own pages are made from the study folder alone, which `watch`
follows, and `results`, `failures` and `chart` shape. `mlflow_links` leads from them into MLflow,
whose database `filling` keeps in step. `access` asks every request for the token.
"""
