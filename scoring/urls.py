from django.urls import path

from .views import editions, editor, methods, ratings, supplements

urlpatterns = [
    path("ratings/new/", ratings.new, name="rating-new"),
    path("ratings/regional/", ratings.regional, name="rating-regional"),
    path("ratings/<int:rating_id>/manage/", ratings.manage, name="rating-manage"),
    path("ratings/<int:rating_id>/publish/", ratings.publish, name="rating-publish"),
    path("ratings/<int:rating_id>/recompute/", ratings.recompute, name="rating-recompute"),
    path("ratings/<int:rating_id>/rename/", ratings.rename, name="rating-rename"),
    path("ratings/<int:rating_id>/main/", ratings.main, name="rating-main"),
    path("ratings/<int:rating_id>/archive/", ratings.archive, name="rating-archive"),
    path("ratings/<int:rating_id>/delete/", ratings.delete, name="rating-delete"),
    path("ratings/<int:rating_id>/editions/", editions.editions, name="editions"),
    path(
        "ratings/<int:rating_id>/editions/<int:number>/verify/",
        editions.verify,
        name="edition-verify",
    ),
    path(
        "ratings/<int:rating_id>/editions/<int:number>/withdraw/",
        editions.withdraw,
        name="edition-withdraw",
    ),
    path("methods/", methods.methods, name="methods"),
    path("methods/file/import/", editor.import_file, name="method-import"),
    path("methods/<slug:slug>/", methods.method, name="method"),
    path("methods/<slug:slug>/export.json", methods.export, name="method-export"),
    path("methods/<slug:slug>/copy/", editor.copy, name="method-copy"),
    path("methods/<slug:slug>/edit/", editor.edit, name="method-edit"),
    path(
        "enterprises/<slug:edrpou>/filings/<int:year>/supplement/",
        supplements.supplement,
        name="supplement",
    ),
]
