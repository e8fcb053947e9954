// For each XML family, a small model in which a thing has a name, and a place where a new use of it can go.
// The thing stands in brackets, `%` is its name, and `@` is the place.
const family = (path, model, use) => ({ path, model, use });

export const FAMILIES = {
  AUTOSAR: family(
    "car.arxml",
    `<AUTOSAR xmlns="http://autosar.org/schema/r4.0"><AR-PACKAGES><AR-PACKAGE><SHORT-NAME>P</SHORT-NAME><ELEMENTS>[<UNIT UUID="00000000-0000-4000-8000-00000000000a"><SHORT-NAME>%</SHORT-NAME></UNIT>]<COMPU-METHOD><SHORT-NAME>M</SHORT-NAME>@</COMPU-METHOD></ELEMENTS></AR-PACKAGE></AR-PACKAGES></AUTOSAR>`,
    `<UNIT-REF DEST="UNIT">/P/%</UNIT-REF>`,
  ),
  ReqIF: family(
    "needs.reqif",
    `<REQ-IF xmlns="http://www.omg.org/spec/ReqIF/20110401/reqif.xsd"><SPEC-OBJECTS>[<SPEC-OBJECT IDENTIFIER="r1" LONG-NAME="%"/>]</SPEC-OBJECTS><SPEC-RELATIONS><SPEC-RELATION IDENTIFIER="l1">@</SPEC-RELATION></SPEC-RELATIONS></REQ-IF>`,
    `<SOURCE><SPEC-OBJECT-REF>r1</SPEC-OBJECT-REF></SOURCE>`,
  ),
  SCXML: family(
    "door.scxml",
    `<scxml xmlns="http://www.w3.org/2005/07/scxml"><state id="shut">@</state>[<state id="%"><onentry><log expr="1"/></onentry><transition event="push" target="shut"/></state>]<final id="gone"/></scxml>`,
    `<transition event="pull" target="gone %"/>`,
  ),
  "IEC 61499": family(
    "gate.sub",
    `<SubAppType Name="G"><SubAppNetwork><FB Name="In" Type="IX"/>[<FB Name="%" Type="QX" x="5" y="9"><Parameter Name="QI" Value="TRUE"/></FB>]<EventConnections>@</EventConnections></SubAppNetwork></SubAppType>`,
    `<Connection Source="In.IND" Destination="%.REQ"/>`,
  ),
  "1C Designer": family(
    "Forms/Main/Form.xml",
    `<Form xmlns="http://v8.1c.ru/8.3/xcf/logform"><ChildItems>@</ChildItems><Attributes>[<Attribute name="%" id="1"><SavedData>true</SavedData></Attribute>]</Attributes></Form>`,
    `<InputField name="F" id="1"><DataPath>%.Code</DataPath></InputField>`,
  ),
  "Entity Framework": family(
    "farm.edmx",
    `<x:Edmx xmlns:x="http://schemas.microsoft.com/ado/2009/11/edmx"><x:Runtime><x:ConceptualModels><Schema xmlns="http://schemas.microsoft.com/ado/2009/11/edm" Namespace="F">[<EntityType Name="%"><Property Name="A" Type="Int32"/><Property Name="B" Type="String"/></EntityType>]<EntityContainer Name="C">@</EntityContainer></Schema></x:ConceptualModels></x:Runtime></x:Edmx>`,
    `<FunctionImport Name="All" ReturnType="Collection(F.%)"/>`,
  ),
  "Core Data": family(
    "Shop.xcdatamodel/contents",
    `<model type="com.apple.IDECoreDataModeler.DataModel">[<entity name="%"><attribute name="a"/><attribute name="b"/></entity>]<entity name="Shelf">@</entity></model>`,
    `<relationship name="holds" destinationEntity="%"/>`,
  ),
  "Qt Designer": family(
    "main.ui",
    `<ui version="4.0"><widget class="QMenu" name="menu">[<action name="%"><property name="text"><string>Open</string></property><property name="shortcut"><string>Ctrl+O</string></property></action>]@</widget></ui>`,
    `<addaction name="%"/>`,
  ),
  "Xcode Interface Builder": family(
    "Main.xib",
    `<document type="com.apple.InterfaceBuilder3.Cocoa.XIB"><objects>[<view id="ab1-cd-ef2" userLabel="%"/>]<placeholder id="-1"><connections>@</connections></placeholder></objects></document>`,
    `<outlet property="view" destination="ab1-cd-ef2" id="gh3-ij-kl4"/>`,
  ),
  "Salesforce Flow": family(
    "Loan.flow-meta.xml",
    `<Flow xmlns="http://soap.sforce.com/2006/04/metadata">@[<variables><name>%</name><dataType>Number</dataType><scale>2</scale><isInput>true</isInput></variables>]<variables><name>rate</name></variables></Flow>`,
    `<formulas><name>due</name><expression>{!%} * {!rate} + {!$Flow.Id}</expression></formulas>`,
  ),
  "draw.io": family(
    "plan.drawio",
    `<mxfile><diagram id="p" name="Plan"><mxGraphModel><root><mxCell id="0"/><mxCell id="1" parent="0"/>[<mxCell id="2" value="%" vertex="1" parent="1"/>]<mxCell id="3" value="Tank" vertex="1" parent="1"/>@</root></mxGraphModel></diagram></mxfile>`,
    `<mxCell id="4" edge="1" parent="1" source="3" target="2"/>`,
  ),
  Gaphor: family(
    "port.gaphor",
    `<gaphor xmlns="http://gaphor.sourceforge.net/model">[<Class id="c1"><name><val>%</val></name></Class>]<Property id="p1">@</Property></gaphor>`,
    `<type><ref refid="c1"/></type>`,
  ),
  "JetBrains MPS": family(
    "menu.mps",
    `<model ref="r:1(menu)"><persistence version="9"/><registry><language id="l"><concept id="1" index="C"><property id="2" index="P"/><reference id="3" index="R"/></concept></language></registry>[<node concept="C" id="n1"><property role="P" value="%"/></node>]<node concept="C" id="n2">@</node></model>`,
    `<ref role="R" node="n1"/>`,
  ),
};

/** A version of a family's model, a tag to a line. */
export function version({ model, use }, { name = "Soup", isUsed = false, isDeleted = false } = {}) {
  return `${model
    .replace(/\[(.*)\]/, isDeleted ? "" : "$1")
    .replace("@", () => (isUsed ? use : ""))
    .replaceAll("%", name)
    .replace(/(?<!<[^/<>]*)><|><(?!\/)/g, ">\n<")}\n`;
}
