"""The workbench: pages in the user's own browser, over the functions that the command line calls.

The files in the folder are the only state. `server` starts `app`, whose `guard` admits a request. Requests
take turns, so a view needs no lock. `folder` is the one way to the files, `uploads` to those that arrive, and
`dossiers` opens, evaluates and changes a dossier. Each other package is one feature, with a `blueprint` that
`app.FEATURES` lists.

A page extends `base.html`, or `dossier.html` if it is a tab of a dossier; `macros.html` has the parts that
they share. A view may raise InputError, which is shown as a page, or in place if a live form sent it.
`static/workbench.js` gives these attributes their meaning:

    data-region   with an id: replaced by the element of that id in the answer to a live form. The focus
                  stays, as do open <details> with an id, and what was typed but not saved in fields with one
    data-patch    on a region: it is changed in place, and keeps its elements: see `static/patch.js`
    data-live     on a form: sent in the background when it is submitted, or with "change" on each change too
    data-load     on a region: an address whose answer replaces it, for slow work
    data-reload   on a region: the same, each time that the user comes back to the window
    data-watch    an address that is asked then too. If the page is out of date, it answers `outdated.html`
    data-busy     on a form, link or region: what the progress bar says meanwhile
    data-drop     on a form: takes dropped files, and is sent once it has some
    data-focus    on an element of a page or an answer: gets the focus

An answer with an error status leaves the fields of the form as they were typed. After regions are replaced,
`document` gets the event `regions-replaced`.
"""
