from django.core.wsgi import get_wsgi_application

from .cli import settings_checked

with settings_checked():
    application = get_wsgi_application()
